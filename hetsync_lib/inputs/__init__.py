"""Files and objects, turned into labelled links: ``readers`` know the formats, and ``shapes`` what they hold."""
