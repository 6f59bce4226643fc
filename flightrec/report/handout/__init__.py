"""The plan as a sheet to hand out: its `contents`, and those as a `workbook` and as a `page` to print."""
