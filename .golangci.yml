version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocognit, gocritic, intrange, nolintlint, revive, unconvert, unparam]
  settings:
    gocognit:
      min-complexity: 25
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
