# Add to .gitlab-ci.yml
images:
  image: python:3.12
  script:
    # iqa is on no package index. Put the address of its Git repository here.
    - pip install "git+https://example.com/iqa.git"
    - python app.py actual
    - iqa check expected actual -o report.html -o junit.xml
  artifacts:
    when: always
    expose_as: Image report
    paths:
      - report.html
      - actual/
    reports:
      junit: junit.xml
