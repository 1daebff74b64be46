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
  # Listed one by one, because docker-compose 1.29 knows no env_file that may be absent.
  environment:
    CLUSTEREPI_THREADS: ${CLUSTEREPI_THREADS:-}
    CLUSTEREPI_MAX_UPLOAD_BYTES: ${CLUSTEREPI_MAX_UPLOAD_BYTES:-}
    CLUSTEREPI_MAX_UNPACKED_BYTES: ${CLUSTEREPI_MAX_UNPACKED_BYTES:-}
    CLUSTEREPI_MAX_EDGES: ${CLUSTEREPI_MAX_EDGES:-}
    CLUSTEREPI_MAX_PEOPLE: ${CLUSTEREPI_MAX_PEOPLE:-}
    CLUSTEREPI_MAX_XML_DEPTH: ${CLUSTEREPI_MAX_XML_DEPTH:-}
    CLUSTEREPI_SHARED_NETWORKS: ${CLUSTEREPI_SHARED_NETWORKS:-}
    CLUSTEREPI_QUOTA_BYTES: ${CLUSTEREPI_QUOTA_BYTES:-}
    CLUSTEREPI_RETENTION_DAYS: ${CLUSTEREPI_RETENTION_DAYS:-}
    CLUSTEREPI_NETWORK_CACHE_BYTES: ${CLUSTEREPI_NETWORK_CACHE_BYTES:-}
    CLUSTEREPI_MEMORY_CACHE_BYTES: ${CLUSTEREPI_MEMORY_CACHE_BYTES:-}
    CLUSTEREPI_RESULT_CACHE_BYTES: ${CLUSTEREPI_RESULT_CACHE_BYTES:-}
    CLUSTEREPI_MAX_JOBS: ${CLUSTEREPI_MAX_JOBS:-}
    CLUSTEREPI_MAX_QUEUED_JOBS: ${CLUSTEREPI_MAX_QUEUED_JOBS:-}
    CLUSTEREPI_SHORT_JOB_SECONDS: ${CLUSTEREPI_SHORT_JOB_SECONDS:-}
    CLUSTEREPI_ASK_SECONDS: ${CLUSTEREPI_ASK_SECONDS:-}
    CLUSTEREPI_JOB_SECONDS: ${CLUSTEREPI_JOB_SECONDS:-}
    CLUSTEREPI_JOB_MEMORY_BYTES: ${CLUSTEREPI_JOB_MEMORY_BYTES:-}
    CLUSTEREPI_ABANDON_SECONDS: ${CLUSTEREPI_ABANDON_SECONDS:-}
    CLUSTEREPI_REDIS_URL: ${CLUSTEREPI_REDIS_URL:-}
    CLUSTEREPI_WORKER_WAIT_SECONDS: ${CLUSTEREPI_WORKER_WAIT_SECONDS:-}
    CLUSTEREPI_PASSWORD: ${CLUSTEREPI_PASSWORD:-}
    CLUSTEREPI_SECRET_KEY: ${CLUSTEREPI_SECRET_KEY:-}
    CLUSTEREPI_URL_PREFIX: ${CLUSTEREPI_URL_PREFIX:-}
    CLUSTEREPI_ALLOWED_HOSTS: ${CLUSTEREPI_ALLOWED_HOSTS:-}
    CLUSTEREPI_PROXIES: ${CLUSTEREPI_PROXIES:-}
    CLUSTEREPI_WEB_WORKERS: ${CLUSTEREPI_WEB_WORKERS:-}
    CLUSTEREPI_WEB_THREADS: ${CLUSTEREPI_WEB_THREADS:-}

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
