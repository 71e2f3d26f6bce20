"""The book as a website and as notebooks. Only this package needs the ``book`` and ``classroom`` extras."""
