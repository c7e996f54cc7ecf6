"""Theorems about flows, one to a file. Each is a function from a witness to obligations.

A theorem's fields are its witness, which the search or a hint proposes and nobody trusts. It does not search,
sample or catch exceptions. An orbit is any solution within the field's domain, for as long as it exists; it
need not be unique.
"""
