"""The attentional drift-diffusion model of Krajbich, Armel and Rangel (2010)."""
