# Staging beside production on one host, with its own settings, port, projects and Redis. See docs/deployment.md.
name: iot-cloud-mcp-staging

services:
  gateway:
    volumes:
      - ./config-staging:/config:ro
    environment:
      LOG_LEVEL: debug
    # Required here, so that staging can never fall back on production's keys or port.
    env_file: ${GATEWAY_ENV_FILE:?pass --env-file .env.staging, and set this there}
    ports:
      - '127.0.0.1:${GATEWAY_PORT:?pass --env-file .env.staging, and set this there}:3001'
