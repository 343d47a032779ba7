# From the repository's root:
#   docker build -f deploy/Dockerfile -t muster .
# Or with a binary built outside, which needs no base image:
#   CGO_ENABLED=0 go build ./cmd/muster && docker build -f deploy/Dockerfile --build-arg BINARY=prebuilt -t muster .
ARG BINARY=compiled

FROM --platform=$BUILDPLATFORM golang:1.26 AS compiled
ARG TARGETARCH
WORKDIR /source
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 GOARCH=$TARGETARCH go build -trimpath -ldflags="-s -w" -o /muster ./cmd/muster

FROM scratch AS prebuilt
COPY muster /muster

FROM $BINARY AS binary

FROM scratch AS empty
LABEL empty=true

FROM scratch
COPY --from=binary /muster /muster
# A new volume takes its owner from the folder that it covers.
COPY --from=empty --chown=65532:65532 / /data/
COPY --from=empty --chown=65532:65532 / /certs/
COPY LICENSE /
COPY examples /examples
USER 65532:65532
EXPOSE 7420 7421 7422 7423
ENTRYPOINT ["/muster"]
