# One image for the six services and NATS. Build from the repository's root:
#   docker build -f deploy/Dockerfile -t damquake .
FROM python:3.11-slim AS build
COPY pyproject.toml constraints.txt README.md LICENSE /source/
COPY shared /source/shared
COPY services /source/services
RUN python -m venv /opt/damquake \
    && /opt/damquake/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
COPY --from=build /opt/damquake /opt/damquake
COPY deploy/nats.conf /etc/damquake/nats.conf
RUN useradd --uid 10001 --no-create-home damquake && install -d -o damquake /data
# Caches go to /tmp, so that the root file system can be read-only.
ENV PATH=/opt/damquake/bin:$PATH \
    HOME=/tmp \
    NUMBA_CACHE_DIR=/tmp/numba \
    MPLCONFIGDIR=/tmp/matplotlib
USER 10001
CMD ["damquake", "--help"]
