apiVersion: v1
kind: Namespace
metadata:
  name: telegl
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# The servers believe the PROXY header, so only the proxy may reach them.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: telegld
spec:
  podSelector:
    matchLabels: {app: telegld}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: telegl-proxy}
    - ports:
        - port: 9460
