format: jb-book
root: chapters/00-welcome
parts:
  - caption: "Part I: From rates to the Cox model"
    chapters:
      - file: chapters/04-product-limit
  - caption: Appendices
    chapters:
      - file: chapters/checking-the-sources
      - file: chapters/bibliography
