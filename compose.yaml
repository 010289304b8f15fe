# The gateway and a persistent Redis, for a reverse proxy on this host. See docs/deployment.md.
name: iot-cloud-mcp

services:
  gateway:
    build: .
    depends_on:
      redis:
        condition: service_healthy
    volumes:
      - ./config:/config:ro
    environment:
      PORT: '3001'
      REDIS_URL: redis://redis:6379
      # The proxy's requests arrive from the bridge network, and the port is published on loopback alone.
      TRUST_PROXY: uniquelocal
    # Compose expands $ in this file. Put such a value in single quotes, or the key ab$cd arrives as ab.
    env_file: ${GATEWAY_ENV_FILE:-.env}
    ports:
      - '127.0.0.1:${GATEWAY_PORT:-3001}:3001'
    restart: unless-stopped
    cap_drop: [ALL]
    read_only: true
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 15s

  redis:
    image: redis:7-alpine
    volumes:
      - ./deploy/redis.conf:/usr/local/etc/redis/redis.conf:ro
      - redis-data:/data
    command: [redis-server, /usr/local/etc/redis/redis.conf]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']
      interval: 5s
      timeout: 3s
      retries: 24

volumes:
  redis-data:
