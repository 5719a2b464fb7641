"""The framebuffer: shaded pictures of a model, and the passes that go over them."""
