//! The JSON Schema of each output.
