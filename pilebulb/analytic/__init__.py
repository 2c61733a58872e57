"""Elastic kernels and design methods: arrays and models in, results out."""
