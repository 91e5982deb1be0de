# A whole site on one host. docs/site.md says what goes into `.env`.

x-ressora: &ressora
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["data:/data"]
  environment:
    DATABASE_URL: postgresql://ressora@postgresql/ressora
    PGPASSWORD: ${POSTGRES_PASSWORD:?see docs/site.md}
    REDIS_URL: redis://redis
    RESSORA_URL: ${RESSORA_URL:?see docs/site.md}
    RESSORA_SECRET_KEY: ${RESSORA_SECRET_KEY:?see docs/site.md}
    RESSORA_AUTHORITY_PASSPHRASE: ${RESSORA_AUTHORITY_PASSPHRASE:?see docs/site.md}
    RESSORA_TIME_STAMP_URL: ${RESSORA_TIME_STAMP_URL:-}
    RESSORA_S3_BUCKET: ${RESSORA_S3_BUCKET:-}
    RESSORA_S3_ENDPOINT: ${RESSORA_S3_ENDPOINT:-}
    RESSORA_S3_REGION: ${RESSORA_S3_REGION:-}
    RESSORA_S3_ACCESS_KEY: ${RESSORA_S3_ACCESS_KEY:-}
    RESSORA_S3_SECRET_KEY: ${RESSORA_S3_SECRET_KEY:-}
    # A name with no value is passed on only if it is set: an empty one would mislead boto3.
    RESSORA_ALLOWED_HOSTS:
    RESSORA_HSTS:
    RESSORA_SMTP_URL:
    RESSORA_MAIL_FROM:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_SESSION_TOKEN:
    AWS_DEFAULT_REGION:
    AWS_CA_BUNDLE:
    AWS_REQUEST_CHECKSUM_CALCULATION:
    AWS_RESPONSE_CHECKSUM_VALIDATION:
    HTTP_PROXY:
    HTTPS_PROXY:
    NO_PROXY: 127.0.0.1,${NO_PROXY:-localhost}

x-background: &background
  <<: *ressora
  # The web server migrates the database before it answers.
  depends_on:
    web: {condition: service_healthy}
  healthcheck:
    test: [CMD, ressora, health]
    interval: 1m
    timeout: 30s

services:
  web:
    <<: *ressora
    command: [ressora, serve, --host, 0.0.0.0, --processes, "4"]
    # For the TLS proxy on this host, and nobody else.
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgresql: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 10s
      start_period: 10m

  quick-worker:
    <<: *background
    command: [ressora, worker, --jobs, quick]

  long-worker:
    <<: *background
    command: [ressora, worker, --jobs, long]

  scheduler:
    <<: *background
    command: [ressora, scheduler]

  postgresql:
    image: postgres:15
    # A client that vanishes with its host gives up its locks in a minute, not in two hours.
    command: [postgres, -c, tcp_keepalives_idle=30, -c, tcp_keepalives_interval=10, -c, tcp_keepalives_count=3]
    restart: unless-stopped
    shm_size: 256mb
    volumes: ["database:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: ressora
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/site.md}
      POSTGRES_INITDB_ARGS: --data-checksums
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ressora]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7
    # It keeps nothing: the database knows which jobs are waiting.
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  database:
