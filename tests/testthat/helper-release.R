# Calls that stand for programs written against a release. tools/pin-release saves what they gave
# there in release/, and test-release.R holds every later version to it. Add calls; change none.

release_calls <- local({
  r <- c(0.05, 0.1, 0.15, 0.2)
  trend <- function(x, y) 40 + 40 * x
  boxed <- function() pp3(runif(60, 0, 2), runif(60), runif(60), box3(c(0, 2), c(0, 1), c(0, 1)))
  halves <- list(left = owin(c(0, 0.5), c(-1, 0)), right = owin(c(0.5, 1), c(-1, 0)))
  table <- function() {
    data.frame(x = runif(120, 0, 9), y = runif(120, 0, 7), type = c("T", "B"), image = gl(2, 60))
  }
  cohort <- function(...) {
    summarise_patterns(list(a = amacrine, b = amacrine[c(TRUE, FALSE)]), ..., r = r)
  }
  study <- function() {
    cells <- data.frame(x = runif(960, 0, 9), y = runif(960, 0, 7), type = c("T", "B", "T"))
    cells$image <- gl(16, 60)
    cells$patient <- gl(8, 120)
    cells$arm <- rep(c("control", "treated"), each = 480)
    as_patterns(cells, "x", "y", "type", "image")
  }
  study_curves <- function() summarise_patterns(study(), colocation, r = 10 * r)
  mixed_study <- function(fun, ...) {
    relabel <- function(X) X %mark% factor(sample(c("T", "B", "M"), npoints(X), TRUE))
    summarise_patterns(lapply(study(), relabel), fun, ..., r = 10 * r, min_points = 0)
  }
  list(
    ripley_k = function() ripley_k(redwood, r = r, correction = "all"),
    ripley_k_ratio = function() ripley_k(redwood, r = r, ratio = TRUE),
    ripley_k_inhom = function() ripley_k(redwood, r = r, lambda = trend, domain = halves$left),
    ripley_k_box = function() ripley_k(boxed(), r = 2 * r, correction = "all"),
    ripley_k_polygon = function() ripley_k(chorley, r = 1:3, correction = c("iso", "border")),
    ripley_l = function() ripley_l(cells),
    ripley_k_cross = function() ripley_k_cross(amacrine, "on", "off", r = r, correction = "all"),
    ripley_k_dot = function() ripley_k_dot(amacrine, "on", r = r, lambda = 180),
    pair_correlation = function() pair_correlation(redwood, r = r, correction = "all", bw = 0.01),
    ripley_l_cross = function() ripley_l_cross(amacrine, "on", "off", r = r),
    pair_correlation_cross = function() pair_correlation_cross(amacrine, "on", "off", r = r),
    lcf = function() lcf(redwood, r = r),
    lcf_likelihood = function() lcf(longleaf, r = 200 * r, method = "likelihood"),
    lcf_ratio = function() lcf(redwood, r = r, method = "ratio", h = 1.5),
    lcf_of_k = function() lcf(ripley_k(redwood), r = r, basis = 6),
    lcf_cross = function() lcf_cross(amacrine, r = r),
    lcf_dot = function() lcf_dot(amacrine, 2, r = r),
    lcf_auc = function() lcf_auc(lcf(redwood), 0.05, 0.2),
    lcf_auc_table = function() lcf_auc(cohort(lcf_cross), 0.05, 0.2),
    lcf_local = function() lcf_local(redwood, 0.1, domain = halves$left),
    connectivity = function() connectivity(redwood, r = r, correction = "all"),
    cumulative_connectivity = function() {
      cumulative_connectivity(redwood, r = r, graph = list(type = "mknn", k = 3))
    },
    clustering = function() clustering(redwood, r = r, correction = "all", method = "ratio"),
    triplet_intensity = function() triplet_intensity(redwood, r = r, correction = "all"),
    graph_marks = function() graph_marks(redwood, 0.12),
    a_function = function() a_function(redwood, r = r / 2, s = 0.3, correction = "all"),
    a_surface = function() a_surface(cells, r = r, s = c(0, 0.5), nsim = 19),
    neighbour_counts = function() neighbour_counts(cells, r = r),
    q2_test = function() q2_test(redwood, 0.05, nsim = 19),
    nn_distribution = function() nn_distribution(cells, r = r, k = 2, correction = "all"),
    empty_space = function() empty_space(redwood, r = r / 2, correction = "all"),
    j_function = function() j_function(redwood, r = r / 2),
    interevent = function() interevent(cells, r = 4 * r),
    interevent_test = function() interevent_test(cells, r = 4 * r, nsim = 39),
    scaled_k = function() scaled_k(redwood, r = 8 * r, correction = "all"),
    scaled_l = function() scaled_l(redwood, trend, r = 8 * r, metric = "mean"),
    scaled_pcf = function() scaled_pcf(redwood, trend, r = 8 * r),
    scaled_lcf = function() scaled_lcf(redwood, 62, r = 8 * r),
    scaled_nn = function() scaled_nn(redwood, trend, r = 4 * r, correction = "all"),
    scaled_empty_space = function() scaled_empty_space(redwood, r = 4 * r),
    scaled_local = function() scaled_local(redwood, trend, 1),
    scaled_compare = function() scaled_compare(redwood, trend, halves, r = 4 * r),
    mc_envelope = function() mc_envelope(redwood, r = r, nsim = 19),
    mc_envelope_labels = function() {
      mc_envelope(amacrine, ripley_k_cross, r = r, nsim = 39, null = "labels", global = FALSE)
    },
    mc_test = function() mc_test(cells, ripley_l, r = r, nsim = 19, statistic = "dclf"),
    mc_test_image = function() {
      mc_test(redwood, ripley_l, r = r, nsim = 19, null = as.im(trend, Window(redwood), dimyx = 8))
    },
    mc_test_shift = function() mc_test(amacrine, lcf_cross, r = r, nsim = 19, null = "shift"),
    power_study = function() {
      models <- list(paired = function() rpaired(30, 0.05, 0.02))
      power_study(models, list(L = ripley_l, D = nn_distribution), r = r, nrep = 6, nsim = 19)
    },
    as_patterns = function() as_patterns(table(), "x", "y", "type", "image", window = "hull"),
    summarise_patterns = function() cohort(ripley_k_cross),
    read_patterns = function() {
      path <- withr::local_tempfile(fileext = ".csv")
      write.csv2(table(), path)
      read_patterns(path, "x", "y", "type", "image", unit = "mm")
    },
    colocation = function() colocation(lansing, "maple", "hickory", r = r, among = "misc"),
    lcf_relative = function() lcf_relative(amacrine, r = r),
    compare_groups = function() {
      curves <- summarise_patterns(pyramidal$Neurons, ripley_l, r = r, min_points = 2)
      compare_groups(curves, pyramidal$group, nsim = 99)
    },
    study_patterns = study,
    study_curves = study_curves,
    study_comparison = function() compare_groups(study_curves(), "arm", "patient", nsim = 99),
    study_three_types = function() mixed_study(colocation),
    study_relative = function() mixed_study(lcf_relative),
    study_one_pair = function() mixed_study(colocation, types = list(c("T", "B"))),
    study_cross_k = function() mixed_study(ripley_k_cross),
    mc_envelope_interval = function() {
      mc_envelope(redwood, r = r, nsim = 19, rinterval = c(0.1, 0.2), alpha = 0.06)
    },
    subject_values = function() subject_values(study_curves(), "patient"),
    test_outcome = function() {
      curves <- summarise_patterns(pyramidal$Neurons, ripley_l, r = r, min_points = 2)
      curves$is_control <- (pyramidal$group == "control")[curves$image]
      test_outcome(curves, is_control ~ 1, nsim = 99)
    },
    morphology = function() morphology(redwood, measure = "euler", r = r / 2, correction = "all"),
    nn_distribution_cross = function() nn_distribution_cross(amacrine, r = r, correction = "all"),
    mark_correlation = function() mark_correlation(finpines, "diameter", "height", r = 10 * r),
    confidence_band = function() confidence_band(redwoodfull, ripley_l, r = r),
    Kfun = function() Kfun(redwood, r),
    Rfun = function() Rfun(redwood, r),
    morphoArea = function() morphoArea(redwood, r / 2),
    morphoLength = function() morphoLength(redwood, r / 2),
    lcf_map = function() lcf_map(redwoodfull, 0.04, radius = 0.4, nsim = 19),
    colocation_map = function() colocation_map(amacrine, r = 0.06, radius = 0.8, nsim = 19),
    write_regions = function() {
      map <- colocation_map(amacrine, "on", "on", 0.06, radius = 0.8, nsim = 19)
      jsonlite::read_json(write_regions(map, withr::local_tempfile(), scale = 0.01))
    },
    neighbour_table = function() neighbour_table(amacrine, 0.1),
    cluster_size = function() cluster_size(redwood, model = "thomas"),
    rsegment_cox = function() rsegment_cox(5, 0.3, 4),
    rintrusion = function() rintrusion(20, 0.05, 0.2, 0.01),
    rmixed = function() rmixed(20, 9, 3, 0.05, 0.05, nsim = 2),
    rmatern_bartlett = function() rmatern_bartlett(25, 0.1),
    rpaired = function() rpaired(2, 0.1, 0.01, letterR),
    rscaled_hardcore = function() rscaled_hardcore(trend, 0.4),
    rscaled_cluster = function() rscaled_cluster(trend, 0.8, 4),
    LCFest = function() LCFest(redwood, r = r, dim = 6),
    LCFcross = function() LCFcross(amacrine, "on", "off", r = r, dim_lims = c(4, 8)),
    confun = function() confun(redwood, r),
    clustfun = function() clustfun(redwood, r, scaled = TRUE),
    Tfun = function() Tfun(redwood, r)
  )
})

release_result <- function(name) withr::with_seed(1, suppressMessages(release_calls[[name]]()))
