"""Read price files as people download or save them."""
