FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/monthend ./cmd/monthend && mkdir /out/workspace

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /out/monthend /usr/local/bin/monthend
COPY --from=build --chown=65532:65532 /out/workspace /workspace
WORKDIR /workspace
EXPOSE 8080
ENTRYPOINT ["/usr/local/bin/monthend"]
CMD ["serve", "--listen", ":8080"]
