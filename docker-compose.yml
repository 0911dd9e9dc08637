# monthend on PostgreSQL, with ./workspace as its folder:
#
#   mkdir -p workspace
#   printf 'POSTGRES_PASSWORD=%s\nMONTHEND_USER=%s\n' "$(openssl rand -hex 16)" "$(id -u):$(id -g)" > .env
#   docker compose run --rm monthend init
#   docker compose run --rm monthend load data
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_DB: monthend
      POSTGRES_USER: monthend
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that first sets the database up answers on its socket too.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=monthend"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  monthend:
    build: .
    # The owner of ./workspace, so that both the container and you can write to it.
    user: ${MONTHEND_USER:-1000:1000}
    environment:
      MONTHEND_DB: postgres://monthend@postgres/monthend?sslmode=disable
      # Kept out of the URL, where some characters would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - ./workspace:/workspace
    depends_on:
      postgres:
        condition: service_healthy

volumes:
  database:
