# A file system with the given lines in each of the named files.
system_with <- function(..., frame = parent.frame()) {
  root <- withr::local_tempdir(.local_envir = frame)
  files <- list(...)
  write_files(file.path(root, names(files)), lapply(files, text_writer))
  root
}

test_that("the limits of a control group and of those above it are found", {
  unified <- system_with(
    "proc/self/cgroup" = "0::/slurm/job_7/step_0",
    "sys/fs/cgroup/slurm/job_7/step_0/memory.max" = "max",
    "sys/fs/cgroup/slurm/job_7/memory.max" = "4000000000",
    "sys/fs/cgroup/slurm/job_8/memory.max" = "1000"
  )
  expect_identical(cgroup_limits(unified), 4e9)
  first_version <- system_with(
    "proc/self/cgroup" = c("5:cpu:/other", "4:blkio,memory:/uid_1/job", "0::/"),
    "sys/fs/cgroup/memory/uid_1/job/memory.limit_in_bytes" = "2000000000",
    "sys/fs/cgroup/memory/other/memory.limit_in_bytes" = "1000",
    "sys/fs/cgroup/memory/memory.limit_in_bytes" = "9223372036854771712"
  )
  expect_identical(min(cgroup_limits(first_version)), 2e9)
})

test_that("a container's own group is at the root, whatever the host calls it", {
  container <- system_with(
    "proc/self/cgroup" = "4:memory:/docker/0123",
    "sys/fs/cgroup/memory/memory.limit_in_bytes" = "500000000"
  )
  expect_identical(cgroup_limits(container), 5e8)
  expect_length(cgroup_limits(withr::local_tempdir()), 0)
})

test_that("a Slurm job has what it asked for, and 0 is the whole node", {
  limit_with <- function(node, each, cores) {
    withr::local_envvar(SLURM_MEM_PER_NODE = node, SLURM_MEM_PER_CPU = each, SLURM_CPUS_ON_NODE = cores)
    slurm_limits()
  }
  expect_identical(limit_with("4096", NA, "8"), 2^32)
  expect_identical(limit_with(NA, "512", "2"), 2^30)
  expect_length(limit_with("0", NA, NA), 0)
})

test_that("the default limit is half of the least of these and the machine's memory", {
  skip_if_not(file.exists("/proc/meminfo"))
  installed <- 1024 * as.numeric(gsub("[^0-9]", "", readLines("/proc/meminfo", n = 1)))
  expect_lte(memory_limit(), 1.001 * installed / 2)
  expect_identical(in_new_r(function() ferrospec:::memory_limit(), env = c(SLURM_MEM_PER_NODE = "64")), 2^25)
})
