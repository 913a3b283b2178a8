FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
# The development lock has the PostgreSQL driver too; as a constraint, it installs nothing else.
RUN python -m venv /opt/hazop && /opt/hazop/bin/pip install --no-cache-dir --constraint requirements/dev.txt ".[postgres]"

FROM python:3.11-slim
# The fonts are for Japanese, Chinese and Korean text in PDF reports.
RUN apt-get update && apt-get install --yes --no-install-recommends fonts-noto-cjk && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home hazop && install --directory --owner hazop --mode 700 /data
COPY --from=build /opt/hazop /opt/hazop
ENV PATH=/opt/hazop/bin:$PATH HAZOP_DATA_DIR=/data PYTHONUNBUFFERED=1
USER hazop
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["hazop", "serve", "--host", "0.0.0.0", "--port", "8000"]
