apiVersion: apps/v1
kind: Deployment
metadata:
  name: riskgrid
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: riskgrid
  minReadySeconds: 10
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: riskgrid
        azure.workload.identity/use: "true"
    spec:
      serviceAccountName: riskgrid
      enableServiceLinks: false
      # The pause before stopping, and the 30 s that the server allows itself to finish requests and leave the cluster.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: riskgrid
      containers:
        - name: silo
          image: riskgrid
          # From a file, keys can be revoked without a restart.
          args: [serve, --settings, /etc/riskgrid/access/keys.json]
          ports:
            - name: http
              containerPort: 8080
            - name: silo
              containerPort: 11111
          envFrom:
            - configMapRef:
                name: riskgrid-settings
          env:
            - name: RiskGrid__Cluster__Address
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: RiskGrid__Cluster__SiloPort
              value: "11111"
            - name: RiskGrid__Cluster__CertificatePath
              value: /etc/riskgrid/tls/tls.crt
            - name: RiskGrid__Cluster__KeyPath
              value: /etc/riskgrid/tls/tls.key
            - name: RiskGrid__Cluster__AuthorityPath
              value: /etc/riskgrid/tls/ca.crt
            # With no CPU limit, .NET would size its work for all the node's cores. A limit would throttle the membership probes.
            - name: DOTNET_PROCESSOR_COUNT
              valueFrom:
                resourceFieldRef:
                  resource: requests.cpu
          resources:
            requests:
              cpu: "2"
              memory: 8Gi
            limits:
              memory: 8Gi
          # HTTP opens once the silo has joined, and Orleans tries to join for five minutes.
          startupProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 66
          livenessProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet:
              path: /health/ready
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 3
          # Lets the service stop sending requests before the port closes.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tls
              mountPath: /etc/riskgrid/tls
              readOnly: true
            - name: access
              mountPath: /etc/riskgrid/access
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tls
          secret:
            secretName: riskgrid-tls
            defaultMode: 0440
        - name: access
          secret:
            secretName: riskgrid-access
            defaultMode: 0440
        - name: tmp
          emptyDir: {}
