# Save as .github/workflows/images.yml
name: Images
on: [push, pull_request]

jobs:
  images:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          lfs: true
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install -r requirements.txt  # yours, with iqa-cli among them
      - run: python app.py actual
      - run: iqa compare expected actual -o report.html -f markdown --failed-only >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: images
          path: |
            report.html
            actual/
