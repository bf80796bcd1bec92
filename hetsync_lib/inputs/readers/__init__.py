"""The file formats, as researchers save them."""
