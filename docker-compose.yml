# monthend on PostgreSQL, delivering the demo's indices to an SFTP server and to Mailpit:
#
#   docker/prepare                                                 # .env, keys and workspace/monthend.toml
#   docker compose run --rm monthend demo --no-serve --dir demo    # makes the fictional market's files
#   cp workspace/demo/data/*.csv workspace/inbox/
#   docker compose run --rm monthend user add operator --role operator    # prints a password
#   docker compose up
#
# The portal is then at http://127.0.0.1:8080 and the mail at http://127.0.0.1:8025.
# `docker compose exec sftp ls /home/custodian/in` lists the uploads.
services:
  monthend:
    build: .
    # The owner of ./workspace, so that both the container and you can write to it.
    user: ${MONTHEND_USER:-1000:1000}
    environment:
      MONTHEND_DB: postgres://monthend@postgres/monthend?sslmode=disable
      # Kept out of the URL, where some characters would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?run docker/prepare first}
      MONTHEND_METRICS_TOKEN: ${MONTHEND_METRICS_TOKEN:-}
    volumes:
      - ./workspace:/workspace
    ports:
      # Plain HTTP, so for this machine alone. docs/portal.md says how to open it to others with TLS.
      - 127.0.0.1:${MONTHEND_PORT:-8080}:8080
    depends_on:
      postgres:
        condition: service_healthy
      sftp:
        condition: service_started
      mailpit:
        condition: service_started
    stop_grace_period: 45s # longer than the server's stop_timeout
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_DB: monthend
      POSTGRES_USER: monthend
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run docker/prepare first}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that first sets the database up answers on its socket too.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=monthend"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  sftp:
    image: atmoz/sftp:debian
    command: ["custodian::1001::in"] # user, no password, uid, default group, folder
    volumes:
      - ./workspace/keys/host:/etc/ssh/ssh_host_ed25519_key:ro
      - ./workspace/keys/client.pub:/home/custodian/.ssh/keys/client.pub:ro
    restart: unless-stopped

  mailpit:
    image: axllent/mailpit:v1.31.3
    ports:
      - 127.0.0.1:8025:8025
    restart: unless-stopped

volumes:
  database:
