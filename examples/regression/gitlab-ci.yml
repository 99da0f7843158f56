# Add to .gitlab-ci.yml
images:
  image: python:3.12
  script:
    - pip install -r requirements.txt  # yours, with iqa-cli among them
    - python app.py actual
    - iqa compare expected actual -o report.html -o junit.xml
  artifacts:
    when: always
    expose_as: Image report
    paths:
      - report.html
      - actual/
    reports:
      junit: junit.xml
