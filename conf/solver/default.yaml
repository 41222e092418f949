separating: true
