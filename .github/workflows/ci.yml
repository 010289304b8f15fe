name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        # The oldest that the package supports, and the image's.
        node: [20, 24]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: .ci/run

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Build the image
        run: docker build --tag iot-cloud-mcp .
      - name: Serve the demo from it, and stop it
        run: |
          docker run --detach --name gateway --read-only --publish 127.0.0.1:3001:3001 \
            --env BASE_URL=http://localhost:3001 iot-cloud-mcp --demo
          curl --fail --silent --show-error --retry 30 --retry-delay 1 --retry-all-errors http://localhost:3001/ready
          curl --fail --silent --show-error --output /dev/null http://localhost:3001/playground
          docker stop gateway
          test "$(docker inspect --format '{{.State.ExitCode}}' gateway)" = 0
      - name: Check the compose files
        run: |
          touch .env
          printf 'GATEWAY_ENV_FILE=.env.staging\nGATEWAY_PORT=3002\n' > .env.staging
          docker compose config --quiet
          docker compose --env-file .env.staging --file compose.yaml --file compose.staging.yaml config --quiet
      - if: failure()
        run: docker logs gateway
