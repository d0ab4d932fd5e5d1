# docs/operations.md lists the secrets that must exist first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: damquake
resources:
  - settings.yaml
  - nats.yaml
  - sources.yaml
  - ground-motion.yaml
  - hazard.yaml
  - spectra.yaml
  - risk.yaml
  - gateway.yaml
  - autoscaling.yaml
images:
  - name: damquake
    newName: damquake  # Where you pushed the image.
    newTag: latest
