withr::local_options(palmstat.threads = 2, .local_envir = teardown_env())
