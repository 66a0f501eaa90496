# `make image` compiles on the host and builds this with bin/image as the context.
FROM scratch
COPY umbilical /umbilical
COPY bench /bench
# A new volume takes its owner from this folder.
COPY --chown=65532:65532 data /data
USER 65532:65532
ENTRYPOINT ["/umbilical"]
