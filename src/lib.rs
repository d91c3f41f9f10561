//! Fast, safe splines for simulation codes.
