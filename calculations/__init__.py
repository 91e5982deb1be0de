"""The standards as pure code, and the records, forms and charts made from their declarations."""
