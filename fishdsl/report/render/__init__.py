"""How a document is shown: in a terminal, a page, a workbook or a picture."""
