# From the root of the checkout: docker build -f docker/Dockerfile -t argil .

FROM debian:12-slim AS build
COPY . /source
# The script installs the packages of packages.txt.
RUN /source/argil.sh package

FROM debian:12-slim
COPY --from=build /source/build/argil_*.deb /source/docker/install.sh /tmp/
RUN /tmp/install.sh && useradd --create-home --uid 1000 argil && install -d -o argil /work
USER argil
WORKDIR /work
ENTRYPOINT ["argil"]
CMD ["--help"]
