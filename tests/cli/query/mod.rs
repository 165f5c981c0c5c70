//! Filters, fields, `decode` and `schema`.
