# The solve step as a Kubernetes Indexed Job. This template has not been run on a cluster.
# It needs Kubernetes 1.33 or later.
#
#   qcstream plan edges.txt --out /shared/results/friends --shards 64     # anywhere that mounts the volume
#   kubectl delete job qcstream-solve --ignore-not-found
#   kubectl apply -f configs/kubernetes-solve.yaml
#   while state=$(kubectl get job qcstream-solve -o 'jsonpath={.status.conditions[?(@.status=="True")].type}'); do
#     case $state in *Complete* | *Failed*) break ;; *) sleep 10 ;; esac
#   done
#   qcstream merge /shared/results/friends
#
# The loop ends when the job fails too, which "kubectl wait" would not notice. The merge then names the missing shards.
# To solve only those, repeat the steps from the delete.
# Set the image, the claim, the folder and "completions". Each pod reads its shard from JOB_COMPLETION_INDEX.
apiVersion: batch/v1
kind: Job
metadata:
  name: qcstream-solve
spec:
  completionMode: Indexed
  completions: 64 # The plan's --shards.
  parallelism: 16
  backoffLimitPerIndex: 3
  ttlSecondsAfterFinished: 86400
  podFailurePolicy:
    rules:
      # An evicted or preempted pod starts again without using up a retry.
      - action: Ignore
        onPodConditions:
          - type: DisruptionTarget
      # Exit code 2 is a missing or damaged plan, which a retry does not mend.
      - action: FailIndex
        onExitCodes:
          containerName: solve
          operator: In
          values: [2]
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: solve
          image: your-image-with-qcstream
          command: [qcstream, solve, /shared/results/friends]
          resources:
            # Threads and the memory cap follow these limits.
            limits:
              cpu: "4"
              memory: 1Gi
          volumeMounts:
            - name: shared
              mountPath: /shared
      volumes:
        - name: shared
          persistentVolumeClaim:
            claimName: qcstream-shared # ReadWriteMany
