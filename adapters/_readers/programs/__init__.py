"""LP and MPS files. The libraries that read them round every number to a double."""
