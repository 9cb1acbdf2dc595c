# Planwatch on one machine. Copy planwatch.env to .env, fill it in, and see
# docs/operations/deployment.md.
name: planwatch

x-planwatch: &planwatch
  build: {context: .., dockerfile: deploy/Dockerfile}
  env_file: .env
  environment:
    DATABASE_URL: postgres://planwatch:${DATABASE_PASSWORD:?set it in .env}@postgres:5432/planwatch
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    # The portal's own port is not published, so only the proxy can reach it.
    PLANWATCH_TRUSTED_PROXY: "*"
    PLANWATCH_VIRUS_SCANNER: clamdscan --config-file=/etc/planwatch/clamdscan.conf --stream --no-summary
    PLANWATCH_VIRUS_SCANNER_MB: "2000"
    # The portal has no use for this line of .env.
    POSTGRES_ADMIN_PASSWORD: ""
  # Each container has scratch space of its own.
  volumes: ["files:/var/lib/planwatch", /var/cache/planwatch]
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  web:
    <<: *planwatch
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}
      clamav: {condition: service_started}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      start_period: 5m

  worker:
    <<: *planwatch
    command: [worker, --no-schedule]
    deploy: {replicas: 2}
    stop_grace_period: 5m
    depends_on:
      web: {condition: service_healthy}

  scheduler:
    <<: *planwatch
    command: [scheduler]
    depends_on:
      web: {condition: service_healthy}

  sftp:
    <<: *planwatch
    command: [sftp, --host, 0.0.0.0, --port, "2222"]
    ports: ["2222:2222"]
    stop_grace_period: 90s
    depends_on:
      web: {condition: service_healthy}

  postgres:
    image: postgres:15
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_ADMIN_PASSWORD:?set it in .env}
      DATABASE_PASSWORD: ${DATABASE_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
      - ./database.sql:/docker-entrypoint-initdb.d/database.sql:ro
    shm_size: 256mb
    healthcheck:
      # While it is being set up, PostgreSQL listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 5s
      start_period: 1m
    restart: unless-stopped

  # Redis holds nothing that must last: the database has the jobs.
  redis:
    image: redis:7
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD}"]
    restart: unless-stopped

  # It downloads its signatures, and needs about 4 GB of memory. Uploads are refused until it is up.
  clamav:
    image: clamav/clamav:stable
    volumes:
      - signatures:/var/lib/clamav
      - ./clamd.conf:/etc/clamav/clamd.conf:ro
    restart: unless-stopped

  proxy:
    image: nginx:stable
    environment:
      PLANWATCH_UPSTREAM: web:8000
    ports: ["80:80", "443:443"]
    volumes:
      - ./nginx.conf:/etc/nginx/templates/default.conf.template:ro
      - ./tls:/etc/planwatch/tls:ro
    depends_on:
      web: {condition: service_healthy, restart: true}
    restart: unless-stopped

volumes:
  database:
  files:
  signatures:
