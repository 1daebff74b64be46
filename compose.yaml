# One container:          docker compose up --build
# With Redis and workers: CLUSTEREPI_REDIS_URL=redis://redis:6379/0 docker compose --profile celery up --build
# Other settings go in a file named .env, as CLUSTEREPI_PASSWORD=... See docs/deployment.md.

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: [/tmp]
  volumes: ["data:/data"]
  env_file:
    - path: .env
      required: false
  environment:
    CLUSTEREPI_PASSWORD: ${CLUSTEREPI_PASSWORD:-}
    CLUSTEREPI_REDIS_URL: ${CLUSTEREPI_REDIS_URL:-}

services:
  web:
    <<: *app
    ports: ["${CLUSTEREPI_PUBLISH:-127.0.0.1:8050}:8050"]

  worker:
    <<: *app
    profiles: [celery]
    command: [python, -m, clusterepi.web.jobs.worker]
    depends_on: [redis]
    healthcheck:
      disable: true
    deploy:
      replicas: 2

  redis:
    image: redis:7-alpine
    profiles: [celery]
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  data:
