site_name: jointfem
site_description: Stress and strength of adhesively bonded joints
use_directory_urls: false
hooks: [scripts/manual/hooks.py]
extra_css: [site.css]
extra:
  generator: false

theme:
  name: material
  font: false  # The site needs no network.
  palette: {primary: blue grey}
  icon: {logo: material/layers-outline}
  features: [navigation.tabs, navigation.footer, toc.integrate, search.highlight, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /validation/*.md

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences

nav:
  - Start:
      - index.md
      - install.md
      - first-analysis.md
      - python.md
  - Guides:
      - guides/datasheet.md
      - guides/criterion.md
      - guides/environments.md
      - guides/check-and-size.md
      - guides/disbond.md
      - guides/own-formula.md
  - Gallery:
      - gallery.md
      - gallery/d1002-coupon.md
      - gallery/carbon-scarf-repair.md
      - gallery/titanium-stepped-lap.md
      - gallery/tapered-straps.md
      - gallery/load-envelope.md
      - gallery/disbond-tolerance.md
      - gallery/dcb-calibration.md
      - gallery/bolted-splice.md
  - Methods:
      - finite-elements.md
      - plasticity.md
      - theories.md
      - strength.md
      - margins.md
      - sizing.md
      - fracture.md
      - fasteners.md
      - allowables.md
  - Reference:
      - case-file.md
      - case-keys.md
      - materials.md
      - commands.md
      - results.md
      - sweeps.md
      - exchange.md
      - Python names:
          - api/functions.md
          - api/cases.md
          - api/results.md
          - api/tests.md
  - Validation:
      - validation.md
      - validation/coupons.md
      - validation/pull-off.md
      - validation/lap-shear.md
      - validation/face-ply.md
      - validation/metal-laps.md
      - validation/checks.md
      - speed.md
  - About:
      - references.md
      - licences.md
      - contributing.md
