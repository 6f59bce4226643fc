site_name: flightrec
site_description: An exact solver for airline disruption recovery
strict: true
use_directory_urls: false # so that site/index.html also opens from the disk
exclude_docs: /hooks/
hooks: [docs/hooks/outside_pages.py, docs/hooks/formulas.py, docs/hooks/table_cells.py]
watch: [README.md, CONTRIBUTING.md, CHANGELOG.md, bench/README.md, flightrec]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false # it would come from another host

extra_css: [style.css]

markdown_extensions:
  - tables
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.highlight: { noclasses: true }
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: true
            inherited_members: true
            members_order: source
            docstring_section_style: list
            filters: ["!^_"]

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Using it:
      - The command line: cli.md
      - Following the day: day.md
      - Reading a plan: report.md
      - The handout: handout.md
      - Levers: levers.md
      - Robust plans: robust.md
      - Batches: batch.md
  - Your data:
      - Input: input.md
      - Checking a reading: reading.md
      - Exports and public data: exports.md
      - Turn times: turns.md
  - The rules:
      - The model: model.md
      - Crews: crews.md
      - Passengers: passengers.md
  - From Python:
      - Embedding: embedding.md
      - API reference: api.md
      - Property-based testing: testing.md
  - How it works:
      - The method: method.md
      - The formulation: formulation.md
      - Glossary: glossary.md
      - Benchmarks: benchmarks.md
      - ROADEF 2009: roadef.md
      - Running the benchmarks: running-benchmarks.md
  - The project:
      - Contributing: contributing.md
      - Changelog: changelog.md
      - Licence: licence.md
      - Licence of the airport tables: airports-licence.md
