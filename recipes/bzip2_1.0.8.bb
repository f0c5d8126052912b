SUMMARY = "A block-sorting file compressor"
HOMEPAGE = "https://sourceware.org/bzip2/"
LICENSE = "bzip2-1.0.6"

SRC_URI = "https://sourceware.org/pub/bzip2/${BP}.tar.gz"
SRC_URI[sha256sum] = "ab5a03176ee106d3f0fa90e381da478ddae405918153cca248e682cd0c4a2269"
