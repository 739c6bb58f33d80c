from pinder.export.files import Export, write_export, write_mf6

__all__ = ["Export", "write_export", "write_mf6"]
