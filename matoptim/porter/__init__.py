"""From .m text to Python text: parse, rewrite special forms, resolve names, infer kinds, and write."""
