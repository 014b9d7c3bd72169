infrared <- simulate_ftir_spectra(9, c("b", "a", "c"), replicates = 2, points = 121, effect = 0.1, seed = 1)
infrared_parts <- prffect_split(infrared$data, "class", "patient", seed = 1)
