SUMMARY = "A git checkout at a pinned revision"
LICENSE = "MIT"

SRC_URI = "git://${DEMO_REPOSITORIES}/notes.git;protocol=file;branch=main"
SRCREV = "1f05c6eddb09d54afd7f11b74c4a009feb6d7bbc"
PV = "0.3+git"
