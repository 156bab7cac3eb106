name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      # Other people's media files, which some tests read and which cannot be committed here.
      - uses: actions/checkout@v4
        if: vars.SHARED_REPOSITORY
        with:
          repository: ${{ vars.SHARED_REPOSITORY }}
          path: out/shared
      - run: XCODEC_SHARED="$(realpath -e out/shared || echo none)" bash .ci/run
