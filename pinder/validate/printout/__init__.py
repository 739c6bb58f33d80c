"""Reading a listing as OCR or a typist left it: by its labels and the shapes of its tables."""
