FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/ressora \
    && /opt/ressora/bin/pip install --no-cache-dir --constraint requirements.txt ".[site]"

FROM python:3.11-slim-bookworm
COPY scripts/system_packages.py /tmp/
RUN python /tmp/system_packages.py run \
    && rm -r /tmp/system_packages.py /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home ressora \
    && install --directory --owner ressora --group ressora --mode 700 /data
COPY --from=build /opt/ressora /opt/ressora
ENV PATH=/opt/ressora/bin:$PATH RESSORA_DATA=/data PYTHONUNBUFFERED=1
USER ressora
WORKDIR /data
EXPOSE 8000
CMD ["ressora", "serve", "--host", "0.0.0.0"]
