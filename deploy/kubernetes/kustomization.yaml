# Make the secret first; see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: telegl
resources:
  - namespace.yaml
  - servers.yaml
  - proxy.yaml
images:
  - name: telegl-server
    newName: registry.example.org/telegl-server
configMapGenerator:
  - name: telegl-proxy
    files:
      - haproxy.cfg
secretGenerator:
  - name: telegl-tenants
    files:
      - secret/telegld.conf
      - secret/key.pem
      - secret/certificate.pem
    options:
      # A new tenant needs a reload, not a restart of every server.
      disableNameSuffixHash: true
