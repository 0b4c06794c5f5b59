"""Stage 1: the cells of a CSV file, a workbook, a Parquet file or a frame."""
