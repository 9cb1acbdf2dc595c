# Build from the project's top folder: docker build -f deploy/Dockerfile .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/planwatch \
 && /opt/planwatch/bin/pip install --no-cache-dir -c /source/constraints.txt /source

FROM python:3.11-slim-bookworm
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      clamdscan fonts-liberation libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --system --uid 10001 --home-dir /var/lib/planwatch planwatch \
 && install -d -o planwatch -g planwatch -m 700 /var/lib/planwatch /var/cache/planwatch
COPY --from=build /opt/planwatch /opt/planwatch
COPY deploy/clamdscan.conf /etc/planwatch/clamdscan.conf
ENV PATH=/opt/planwatch/bin:$PATH \
    PLANWATCH_PRODUCTION=true \
    PLANWATCH_DATA_DIR=/var/lib/planwatch \
    TMPDIR=/var/cache/planwatch \
    XDG_CACHE_HOME=/var/cache/planwatch
USER planwatch
EXPOSE 8000 2222
ENTRYPOINT ["planwatch"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
