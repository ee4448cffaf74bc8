"""The ``ousv`` command: parse, call, print."""
