site_name: peririchards
site_dir: build/site
use_directory_urls: false
theme:
  name: mkdocs
  highlightjs: false
extra_css: [site.css]
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/typing]
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            members_order: source
            filters: ["!^_"]
nav:
  - Home: index.md
  - Judge my claim:
      - Your claims: your-claims.md
      - The judge of convergence: judge.md
      - Any program's results: order-and-compare.md
  - Check my solver:
      - Check: check.md
      - Oracle: oracle.md
      - Manufactured solutions: manufactured.md
  - Gate my change:
      - Gate: gate.md
      - Reports: reports.md
  - Solve:
      - Python tutorial: tutorial.md
      - Gallery: gallery.md
      - Your own data: your-data.md
      - HYDRUS projects: hydrus.md
      - Commands and outputs: usage.md
      - Case file: case-file.md
      - Tables: tables.md
      - Model: model.md
      - Methods: methods.md
      - A plane, with cracks: plane.md
  - Evidence:
      - This solver: claims-solver.md
      - The plane: claims-plane.md
      - The paper: claims-paper.md
      - Published solutions: claims-published.md
      - Benchmarks: benchmarks.md
      - Mutation score: mutation.md
  - Reference:
      - Python: reference.md
      - Glossary: glossary.md
      - Architecture: architecture.md
