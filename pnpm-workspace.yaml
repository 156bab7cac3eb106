packages:
  - packages/*
  - apps/*
  - tooling/*

# Any `pnpm run` installs first, so one command is enough on a fresh clone.
verifyDepsBeforeRun: install

# Their binaries come in registry packages; no install script needs to run.
ignoredBuiltDependencies:
  - esbuild
  - node-av
  - workerd

catalog:
  '@types/node': ^20.19.0
  eslint: ^10.17.0
  fast-check: ^4.0.0
  tsx: ^4.20.0
  typescript: ^7.1.2
  vitest: ^4.1.12

catalogs:
  # For tools that call the compiler from JavaScript, which the native one does not offer.
  api:
    typescript: ~5.9.3
