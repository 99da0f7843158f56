# Save as .github/workflows/images.yml
name: Images
on: [push, pull_request]

jobs:
  images:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          lfs: true
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # iqa is on no package index. Put the address of its Git repository here.
      - run: pip install "git+https://example.com/iqa.git"
      - run: python app.py actual
      - run: iqa check expected actual -o report.html -f markdown --failed-only >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: failure()
        with:
          name: images
          path: |
            report.html
            actual/
