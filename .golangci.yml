version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - misspell
    - nilerr
    - rowserrcheck
    - unconvert
    - unparam
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    misspell:
      locale: UK
      mode: restricted # comments only: CSS, SVG and Excel spell their own names the American way
      ignore-rules:
        - analyze # the SQL statement
        - labor # Labor Day
    rowserrcheck:
      packages:
        - github.com/jmoiron/sqlx

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
