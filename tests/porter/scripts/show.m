function show(varargin)
% Prints values in a way that does not depend on the display rules.
for k = 1:nargin
    v = varargin{k};
    if ischar(v)
        fprintf('''%s'' ', v);
    elseif iscell(v)
        fprintf('{%dx%d} ', size(v, 1), size(v, 2));
    else
        v = full(double(v));
        fprintf('[%s:', mat2str(size(v)));
        if ~isempty(v), fprintf(' %.6g', round(real(v) * 1e9) / 1e9 + 0); end
        if ~isreal(v), fprintf(' %.6gi', round(imag(v) * 1e9) / 1e9 + 0); end
        fprintf('] ');
    end
end
fprintf('\n');
