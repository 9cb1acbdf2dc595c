from portal.rulebooks import deadlines

__all__ = ["deadlines"]
