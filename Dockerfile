FROM python:3.11-slim

ENV PATH=/opt/venv/bin:$PATH PIP_NO_CACHE_DIR=1 CLUSTEREPI_HOME=/data NUMBA_CACHE_DIR=/tmp/kernels

COPY requirements.txt /src/
RUN python -m venv /opt/venv && pip install -r /src/requirements.txt

COPY . /src/
RUN pip install --no-deps /src && pip check

RUN NUMBA_CACHE_DIR=/opt/kernels python -c "from clusterepi.study.work import warm_up; warm_up()" \
    && chmod -R a+rX /opt/kernels \
    && install -d -m 700 -o 10001 -g 10001 /data

USER 10001:10001
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/health'); exit(c.getresponse().status != 200)"]

# Numba reads a cache only where it can also write, and the image may be read-only.
ENTRYPOINT ["sh", "-c", "cp -RT --no-preserve=mode /opt/kernels $NUMBA_CACHE_DIR && exec \"$@\"", "--"]
CMD ["clusterepi", "serve", "--host", "0.0.0.0", "--port", "8050"]
