# For deploy/release, which sets the variables. Nothing here publishes.
version: 2
project_name: muster

builds:
  - main: ./cmd/muster
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X main.commit={{ .Env.COMMIT }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"
    hooks:
      post:
        - cmd: hatchling build --target wheel --directory ../dist
          dir: python
          env: ["WHEEL_BINARY={{ .Path }}", "WHEEL_PLATFORM={{ .Os }}/{{ .Arch }}"]

archives:
  - files: [LICENSE, README.md, docs, examples, configs]
    format_overrides:
      - goos: windows
        formats: [zip]

checksum:
  name_template: checksums.txt
  extra_files:
    - glob: dist/*.whl

snapshot:
  version_template: "{{ .Env.VERSION }}"

release:
  disable: true
