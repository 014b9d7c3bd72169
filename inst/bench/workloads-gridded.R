# Simulated irregular spectra. subMALDI is not in Debian, so only loess has a peer.

irregular <- function(n, points) {
  simulate_irregular_spectra(n, points, seed = 1)$spectra
}

workload("gridded: 4 x 250,000 on a full grid", irregular(4, 250000), function(spectra) {
  grid <- transform(
    createSpecDF()[1],
    simulated_1 = 0,
    simulated_2 = 0,
    simulated_3 = 0,
    simulated_4 = 0
  )
  for (name in names(spectra)) {
    grid <- mapSpectrum(
      spectra[[name]],
      "mass",
      "Intensity",
      spec_df = grid,
      colName = name
    )
  }
  rmveEmpty(grid)
})
workload("gridded: the same by map_spectra", irregular(4, 250000), map_spectra)
workload(
  "gridded: loess of 20,000",
  irregular(1, 20000)[[1]],
  function(x) baselineCorr(x, 1, 2, "loess"),
  function(x) stats::loess(Intensity ~ mass, x, statistics = "none")
)
workload(
  "gridded: ridges of 1,000,000",
  irregular(1, 1e6)[[1]],
  function(x) peakDet(x, 1, 2, "cwt", SNR_thresh = 3)
)
workload("gridded: drawing 1,000,000", irregular(1, 1e6)[[1]], function(x) {
  ggplot2::ggsave(
    tempfile(fileext = ".png"),
    plotSpectra(x, "mass", "Intensity"),
    width = 8,
    height = 4,
    dpi = 100
  )
})
