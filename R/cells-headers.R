# Tells from its header what a column may stand for, if it is no coordinate, type or image.

# The words for those whom a study counts. "pT" alone is a tumour's stage.
subject_words <- c(
  "patient", "subject", "participant", "individual", "donor", "volunteer", "person", "case",
  "mouse", "mice", "animal", "embryo", "^subj", "^(pat|pt)(?=id|no|nr)"
)

# How a header's key ends for each role, before any word such as "id" or "name".
#
#   source   whose tissue it is. Two values never belong in one image
#   field    a part of a slide, or an occasion. Parts may adjoin, but do not overlap
#   layer    a time point, a plane or a drawn field. These may also wind around each other
#   part     the same if its values are numbered, but otherwise it may name kinds of cells
#   label    anything else that names or numbers rows
role_words <- list(
  source = c(
    subject_words, "sample", "specimen", "biopsy", "slide", "section", "core", "^tma", "tmaspot",
    "^well", "metadatawell", "origident", "library"
  ),
  field = c(
    "image", "img", "fov", "field", "fieldofview", "tile", "scene", "plate", "^plot", "census",
    "visit", "batch", "replicate", "experiment", "acquisition", "file"
  ),
  layer = c(
    "roi", "regionofinterest", "^aoi", "punch", "series", "plot", "^run", "^tp", "^t", "positiont",
    "^(census|survey|study|metadata)?(year|date|day|hour|week|month)", "metadatat", "timepoint",
    "time(step|stamp)?(in)?(s|ms|sec|seconds|min|minutes|h|hr|hours|d|days)?", "frame", "slice",
    "stack", "plane", "^z(?=.)(level|step)?", "metadataz"
  ),
  part = c(
    "region", "^reg", "spot", "site", "point", "^position", "^pos", "block", "layer", "condition",
    "treatment", "genotype"
  ),
  label = c("^parent", "path", "id", "number")
)

image_roles <- names(role_words)

id_words <- "id|uid|no|nr|nb|num|number|name|index|idx|code|label|tag|key|position"

ending_in <- function(words) {
  paste0("(", paste(words, collapse = "|"), ")(e?s)?(", id_words, ")?[0-9]?$")
}

role_patterns <- vapply(role_words, ending_in, "")

# Keys of columns that name cells or their kinds, whatever they end in, and of words that only
# happen to end like one of those above.
kind_pattern <- paste0(
  "^cell(?!(image|roi|region))|cell(id|number)|object|nucleus|entity|track|tree|(?<!sy)stem|",
  "^parent.|(?<!geno|sample|tissue|slide)type|class|cluster|pheno|species|spp?id|taxon|gene|",
  "channel|lineage|niche|neighbou?rhood|leiden|louvain|marker|positive|negative|[xyz]position$|",
  "category|(score|profile|template|intersection|lifetime|pseudotime|subplot)$|",
  "^(in|is|tumou?r|necrotic)(core|roi|region)$"
)

# Some programs put the word for an identifier first, as in "id_patient".
role_keys <- function(headers) {
  sub("^(id|number|name|index)(of)?(?=.{3})(.*)", "\\3\\1", header_keys(headers), perl = TRUE)
}

# For each header, one of the `image_roles`, "kind", or "other".
header_roles <- function(headers) {
  keys <- role_keys(headers)
  roles <- rep("other", length(keys))
  for (role in rev(image_roles)) {
    roles[grepl(role_patterns[[role]], keys, perl = TRUE)] <- role
  }
  replace(roles, grepl(kind_pattern, keys, perl = TRUE), "kind")
}

is_cell_id_name <- function(headers) {
  grepl("^((cell|object|entity)(id|no|nr|number|label|name)|barcode)$", header_keys(headers))
}

is_plane_name <- function(headers) grepl("slice|plane|stack|^z|z$", header_keys(headers))

# Whether a column is likely to describe whole images, even if all of them share its value.
is_covariate_name <- function(header) {
  words <- "(group|arm|treatment|condition|genotype|diagnosis|outcome|sex|gender|^age)$"
  header_roles(header) == "source" | grepl(words, header_keys(header))
}

# Keys that only a table of single molecules has. Its frames are laid on each other on purpose.
localisation_pattern <- "^(uncertainty|precision|photons|intensityphoton|sigma[xy]?nm|lp[xy]$|xc$)"

# The keys of columns that hold a call for one marker, such as inForm's "Phenotype CD8".
marker_type_pattern <- "^phenotype(?!(confidence|probability|score))."
