//! Computations as text, JSON, DOT and Mermaid.
